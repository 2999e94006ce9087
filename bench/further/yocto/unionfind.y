# Union-find: N networks of 2000 nodes and 1500 links. w has the parents, x the sizes and y the seed. Line 1 draws a node, 2 finds its root, 3 links two roots, 4 unites, and 5 counts the parts and adds the size of node 0's.
y48271*2147483647%🡕ẏ 2000%
ż wzîz≠{wzLwwzîîVẇ wzîż wzîz≠}W z
🡔🡔 w¹L²Vẇ x²Lx¹îx²î+Vẋ
≠{x¹îx²î<{¹²}{²¹}⁇ν3}?
2000…ẇ w0*↑ẋ 1500{δ1λ2 δ1λ2 ν4}R w2000…=Σ x0λ2î+
1ẏ 0 {{N}} {31*δ5+1000003%}R
