; Some x solves (x + a) xor b = c. There are 2^32 values, so the instance must come from inverting.
(set-logic BV)
(set-info :status unsat)
(declare-const a (_ BitVec 32))
(declare-const b (_ BitVec 32))
(declare-const c (_ BitVec 32))
(assert (forall ((x (_ BitVec 32))) (distinct (bvxor (bvadd x a) b) c)))
(check-sat)
