; A word over a and b avoids "aa" and "bbb" and does not alternate: re.comp, re.inter and re.diff.
(set-logic QF_SLIA)
(set-info :status sat)
(declare-const s String)
(define-fun avoiding ((w String)) RegLan (re.comp (re.++ re.all (str.to_re w) re.all)))
(assert (str.in_re s (re.inter (re.+ (re.range "a" "b")) (avoiding "aa") (avoiding "bbb"))))
(assert (str.in_re s (re.diff (re.++ (str.to_re "a") re.all) (avoiding "bb"))))
(assert (= (str.len s) 6))
(check-sat)
