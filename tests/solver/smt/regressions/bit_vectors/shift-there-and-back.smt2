; A shift right and then left by a variable amount can only clear bits.
(set-logic QF_BV)
(set-info :status unsat)
(declare-const x (_ BitVec 12))
(declare-const n (_ BitVec 12))
(assert (bvugt (bvshl (bvashr x n) n) x))
(check-sat)
