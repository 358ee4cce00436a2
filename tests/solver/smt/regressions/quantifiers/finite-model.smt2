; A permutation of order 3 without a fixed point needs a model with three elements.
(set-logic UF)
(set-info :status sat)
(declare-sort U 0)
(declare-fun f (U) U)
(assert (forall ((x U)) (and (distinct (f x) x) (= (f (f (f x))) x))))
(check-sat)
