; Each of three items is covered by exactly one chosen set.
(set-logic QF_UF)
(set-info :status sat)
(declare-const p Bool)
(declare-const q Bool)
(declare-const r Bool)
(declare-const s Bool)
(declare-const t Bool)
(define-fun one-of ((x Bool) (y Bool) (z Bool)) Bool
  (and (or x y z) (not (and x y)) (not (and x z)) (not (and y z))))
(assert (one-of p q r))
(assert (one-of q s t))
(assert (one-of p r t))
(check-sat)
