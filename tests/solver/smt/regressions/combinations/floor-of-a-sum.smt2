; The floor of a sum exceeds the sum of the floors by at most 1: integers mixed with reals.
(set-logic QF_LIRA)
(set-info :status unsat)
(declare-const x Real)
(declare-const y Real)
(assert (> (to_int (+ x y)) (+ (to_int x) (to_int y) 1)))
(check-sat)
