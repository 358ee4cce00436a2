; A number has the multiples of its magnitude.
(set-logic ALL)
(declare-const total Int)
(declare-const part Int)
(define-fun goes-into ((d Int) (n Int)) Bool (ite (= d 0) (= n 0) (= 0 (mod n d))))
(assert (goes-into part total))
(assert (not (goes-into (abs part) total)))
(set-info :status unsat)
(check-sat)
