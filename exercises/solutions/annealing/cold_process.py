"""Each disc dies at rate 1, whatever the temperature, which makes about 40 deaths. Each leaves a
hole with a huge birth rate, and one birth fills it at once. Then all birth rates are tiny again.
The scene looks frozen because the gaps last almost no time.
"""

cold_process = "b"
