"""The validate stage: schemas, rules and worked examples, all checked by pandera and reported at once."""
