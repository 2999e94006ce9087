# Lists of lists: multiply a 16 by 16 matrix (w) by a fixed one N times, modulo 1009. y has the fixed one's columns. Line 2 is a dot product with the row x, 3 makes a row of the product, and 4 and 5 make the first rows and the columns.
+
x*0 1Ṙ1009%
ẋ y2Ṁ
16…=
ż 16…z+🡕*z7*+16…z*3^+101%
16…4Ṁẇ 16…5Ṁẏ {{N}} {w3Ṁẇ}R 0 w{{↕31*+1000003%}F}F
