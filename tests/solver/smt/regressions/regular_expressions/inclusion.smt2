; Every short word of a(ba)* is in (ab)*a: a negated membership.
(set-logic QF_SLIA)
(set-info :status unsat)
(declare-const s String)
(assert (str.in_re s (re.++ (str.to_re "a") (re.* (str.to_re "ba")))))
(assert (not (str.in_re s (re.++ (re.* (str.to_re "ab")) (str.to_re "a")))))
(assert (<= (str.len s) 7))
(check-sat)
