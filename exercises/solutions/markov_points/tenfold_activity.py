r"""The conditional intensity is $\beta$ in the gaps, the places further than 0.1 from every point,
and zero elsewhere. So the mean count is $\beta$ times the mean area of the gaps. At $\beta = 200$
they make up a fifth of the square, so there is room to grow. But every new point closes gaps. At
$\beta = 2000$ only about 3% of the square is open, and the count is a little over 60.
"""

tenfold_activity = "c"
