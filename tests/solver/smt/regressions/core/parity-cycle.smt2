; Each variable is in two of the sums, so an even number of the sums are true, and never just three.
; The disjunction keeps the preprocessor from solving the sums for a variable.
(set-logic QF_UF)
(set-info :status unsat)
(declare-const a Bool)
(declare-const b Bool)
(declare-const c Bool)
(declare-const d Bool)
(declare-const e Bool)
(declare-const f Bool)
(define-fun three-of ((w Bool) (x Bool) (y Bool) (z Bool)) Bool
  (or (and w x (xor y z)) (and y z (xor w x))))
(assert (three-of (xor a b c) (xor a d e) (xor b d f) (xor c e f)))
(check-sat)
