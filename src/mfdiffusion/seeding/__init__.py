"""Whom a lender should tell first."""
