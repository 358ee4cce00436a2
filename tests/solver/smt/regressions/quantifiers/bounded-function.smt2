; A function is bounded everywhere and given at two points: the model must be completed.
(set-logic UFLIA)
(set-info :status sat)
(declare-fun f (Int) Int)
(declare-const a Int)
(declare-const b Int)
(assert (forall ((x Int)) (<= 1 (f x) 9)))
(assert (= (- (f a) (f b)) 8))
(check-sat)
