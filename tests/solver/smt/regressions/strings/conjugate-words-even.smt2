; Every solution of this word equation has an odd length.
(set-logic QF_SLIA)
(set-info :status unsat)
(declare-const x String)
(assert (= (str.++ "ab" x) (str.++ x "ba")))
(assert (or (= (str.len x) 2) (= (str.len x) 4)))
(check-sat)
