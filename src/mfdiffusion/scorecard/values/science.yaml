source: x
exhibits: []
