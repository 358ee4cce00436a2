; A word contains all that its prefix contains: a negated str.contains.
(set-logic QF_SLIA)
(set-info :status unsat)
(declare-const s String)
(declare-const p String)
(assert (str.prefixof p s))
(assert (str.contains p "ab"))
(assert (not (str.contains s "ab")))
(check-sat)
