; A constant array with two writes holds no fourth value.
(set-logic ALL)
(set-info :status unsat)
(declare-const i Int)
(declare-const j Int)
(declare-const k Int)
(define-fun table () (Array Int Int) (store (store ((as const (Array Int Int)) 0) i 1) j 2))
(assert (> (select table k) 2))
(check-sat)
