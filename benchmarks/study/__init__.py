"""The study of Aziz, Huang, Mattei and Segal-Halevi (arXiv 1908.00161), repeated."""
