# Scans and zips: N times, the running totals of 500 numbers, each times its place.
+1009%
*
+
0 {{N}} {500┅↕1Ṡ 500┅2Ż 0 3Ṙ+1000003%}F
