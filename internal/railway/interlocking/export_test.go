package interlocking

// ProveWithout is [Prove] for an engine that does not keep one rule.
var ProveWithout = prove

// NumberOfRules is one more than the last rule.
const NumberOfRules = numberOfRules
