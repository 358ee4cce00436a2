; Not every integer from 7 on is a sum of threes and fives (7 is not): an existential under a
; universal.
(set-logic LIA)
(set-info :status unsat)
(assert (forall ((n Int))
  (=> (>= n 7) (exists ((k Int)) (and (>= k 0) (<= (* 5 k) n) (= (mod (- n (* 5 k)) 3) 0))))))
(check-sat)
