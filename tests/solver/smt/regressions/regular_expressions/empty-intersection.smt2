; No repetition of "ab" ends in "bb": two memberships of one variable.
(set-logic QF_S)
(set-info :status unsat)
(declare-const s String)
(assert (str.in_re s (re.* (str.to_re "ab"))))
(assert (str.in_re s (re.++ (re.* (re.range "a" "b")) (str.to_re "bb"))))
(check-sat)
