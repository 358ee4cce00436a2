; A word equation with the same variable on both sides has a solution of length 5.
(set-logic QF_SLIA)
(set-info :status sat)
(declare-const x String)
(assert (= (str.++ "ab" x) (str.++ x "ba")))
(assert (< 3 (str.len x) 7))
(check-sat)
