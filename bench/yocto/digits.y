# A while loop in a counted one: the sum of the digits of all numbers below N.
0 {{N}} {🡕ẇ{w10%+ w10÷🡕ẇ}W}F
