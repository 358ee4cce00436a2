; An interval of three integers can avoid the multiples of 4.
(set-logic LIA)
(set-info :status sat)
(declare-const a Int)
(assert (forall ((k Int)) (not (<= a (* 4 k) (+ a 2)))))
(check-sat)
