; The reals are dense. The instance that shows it is a midpoint, which is no term of the problem.
(set-logic LRA)
(set-info :status unsat)
(declare-const a Real)
(declare-const b Real)
(assert (< a b))
(assert (forall ((x Real)) (or (<= x a) (>= x b))))
(check-sat)
