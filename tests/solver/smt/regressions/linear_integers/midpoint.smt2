; The midpoint of a binary search stays in its range, also for negative bounds: div rounds down.
(set-logic QF_LIA)
(set-info :status unsat)
(declare-const low Int)
(declare-const high Int)
(define-fun middle () Int (div (+ low high) 2))
(assert (< low high))
(assert (or (< middle low) (>= middle high)))
(check-sat)
