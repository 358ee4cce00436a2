; A mean is never above the maximum, which is written with if-then-else.
(set-logic QF_LRA)
(set-info :status unsat)
(declare-const x Real)
(declare-const y Real)
(declare-const z Real)
(define-fun larger ((a Real) (b Real)) Real (ite (< a b) b a))
(assert (> (/ (+ x y z) 3) (larger x (larger y z))))
(check-sat)
