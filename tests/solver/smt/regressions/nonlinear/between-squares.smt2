; No square of an integer lies strictly between 49 and 64.
(set-logic QF_NIA)
(set-info :status unsat)
(declare-const x Int)
(assert (<= 50 (* x x) 63))
(check-sat)
