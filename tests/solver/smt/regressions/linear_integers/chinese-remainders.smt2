; Three remainders fix a number in the range: the defining facts of mod.
(set-logic QF_LIA)
(set-info :status sat)
(declare-const x Int)
(assert (< 100 x 500))
(assert (and (= (mod x 5) 3) (= (mod x 7) 4) (= (mod x 11) 9)))
(check-sat)
