"""With eight neighbors, coin tosses already consist of two huge, interwoven components and a few
crumbs: a pixel is alone only once in 256 times. The fine removes the crumbs, and has nothing
against the rest. A large component need not be a compact one. That takes the perimeter term.
"""

only_the_fine = "c"
