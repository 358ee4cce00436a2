; A function with a left inverse is injective: a given pattern, and witnesses for the existential.
(set-logic UF)
(set-info :status unsat)
(declare-sort U 0)
(declare-fun f (U) U)
(declare-fun g (U) U)
(assert (forall ((x U)) (! (= (g (f x)) x) :pattern ((f x)))))
(assert (exists ((x U) (y U)) (and (distinct x y) (= (f x) (f y)))))
(check-sat)
