\\ Slow truths in PARI/GP, straight from the definitions.

\\ d = 0 stands for the Lucas-Carmichael numbers.
symbol(d, m) = if (d, kronecker(d, m), -1);

williams(d, n) =
{
  my(f = factor(n), s = symbol(d, n));
  n % 2 && s && #f~ >= 2 && vecmax(f[, 2]) == 1
    && vecmin([(n - s) % (p - symbol(d, p)) == 0 | p <- f[, 1]]);
}

record(n) = print(n, " ", strjoin(factor(n)[, 1]~, " "));

admissible(d, P) =
{
  P % 2 && issquarefree(P) && symbol(d, P)
    && gcd(P, lcm([p - symbol(d, p) | p <- factor(P)[, 1]])) == 1;
}

\\ The admissible P in [low, high); with B > 0, the bounds admissible.
preproducts(d, low, high, B) =
{
  for (P = low, high - 1,
    if (admissible(d, P) && (!B || P * vecmax(factor(P)[, 1])^2 < B), print(P)));
}

\\ Every n < B whose largest prime is in [low, high], by factoring each n = +-1 (mod r - delta(r)).
by_largest(d, B, low, high) =
{
  forprime (r = low, high,
    my(L = r - symbol(d, r));
    foreach (Set([1, L - 1]), c,
      forstep (m = c, (B - 1) \ r, L,
        if (m > 1 && (r * m - symbol(d, r * m)) % L == 0 && vecmax(factor(m)[, 1]) < r
            && williams(d, r * m), record(r * m)))));
}

\\ Every n = P q r < B, by trying each prime q and each divisor r - delta(r) of P q - delta(P q).
completions(d, P, B) =
{
  my(L = lcm([p - symbol(d, p) | p <- factor(P)[, 1]]), found = List());
  forprime (q = vecmax(factor(P)[, 1]) + 1, min(sqrtint(B \ P), 2 * (P + 1)^2),
    if (symbol(d, q), fordiv (P * q - if (d, symbol(d, P * q), 1), t,
      foreach ([t - 1, t + 1], r,
        my(n = P * q * r);
        if (r > q && n < B && (n^2 - 1) % L == 0 && isprime(r) && williams(d, n),
          listput(found, n))))));
  foreach (Set(found), n, record(n));
}

lucas_u(A, B, index, n) = lift((Mod([A, -B; 1, 0], n)^index)[2, 1]);

exposes(d, n, A, B) =
{
  A^2 - 4 * B == d && gcd(n, B) == 1 && lucas_u(A, B, n - symbol(d, n), n) != 0;
}

\\ The definition itself: no Lucas sequence modulo n exposes it.
absolute(d, n) =
{
  if (n < 3 || n % 2 == 0 || isprime(n) || gcd(n, d) > 1, return(0));
  forstep (A = d % 2, 2 * n, 2, if (exposes(d, n, A, (A^2 - d) / 4), return(0)));
  1;
}

\\ The probable-prime tests, from the powers of x modulo x^2 - P x + Q: x^k = U_k x - Q U_(k-1).
terms(P, Q, k, n) = my(M = Mod([P, -Q; 1, 0], n)^k); [M[2, 1], trace(M)];

selfridge(n) =
{
  my(D = 5);
  while (kronecker(D, n) > 0, D = -D - 2 * sign(D));
  if (!kronecker(D, n), 0, D == 5, [5, 5], [1, (1 - D) / 4]);
}

\\ The three tests that take any sequence. Frobenius is as Grantham defines it, by the power x^n.
fools_pair(test, n, P, Q) =
{
  my(e = kronecker(P^2 - 4 * Q, n), s, x);
  if (n < 4 || n % 2 == 0 || !e || gcd(n, Q) > 1 || ispseudoprime(n), return(0));
  if (test == "lucas", return(terms(P, Q, n - e, n)[1] == 0));
  if (test == "frobenius",
    x = Mod(Mod(1, n) * 'x, 'x^2 - P * 'x + Q); return(x^n == if (e > 0, x, P - x)));
  s = valuation(n - e, 2);
  terms(P, Q, (n - e) >> s, n)[1] == 0 || sum(r = 1, s, terms(P, Q, (n - e) >> r, n)[2] == 0);
}

fools(test, n, base = 2) =
{
  my(s, d, P, e = kronecker(5, n));
  if (n < 4 || ispseudoprime(n), return(0));
  if (test == "fermat", return(Mod(base, n)^(n - 1) == 1));
  if (n % 2 == 0, return(0));
  if (test == "bpsw", return(fools("strong", n) && fools("strong-lucas", n)));
  if (test == "strong",
    s = valuation(n - 1, 2); d = (n - 1) >> s;
    return(Mod(base, n)^d == 1 || sum(r = 0, s - 1, Mod(base, n)^(d << r) == -1)));
  if (test == "euler", s = Mod(base, n)^(n \ 2); return(s == 1 || s == -1));
  if (test == "euler-jacobi", s = kronecker(base, n); return(s && Mod(base, n)^(n \ 2) == s));
  if (test == "fibonacci", return(e && terms(1, -1, n - e, n)[1] == 0));
  if (test == "frobenius",
    my(x = Mod(Mod(1, n) * 'x, 'x^2 - 'x - 1)); return(e && x^n == if (e > 0, x, 1 - x)));
  if (issquare(n), return(0));
  s = valuation(n + 1, 2); d = (n + 1) >> s;
  if (test == "extra-strong-lucas" || test == "almost-extra-strong-lucas",
    P = 3; while (kronecker(P^2 - 4, n) > 0, P++);
    my(t = terms(P, 1, d, n));
    return(kronecker(P^2 - 4, n) && (((t[1] == 0 || test != "extra-strong-lucas") && (t[2] == 2 || t[2] == -2))
      || sum(r = 0, s - 2, terms(P, 1, d << r, n)[2] == 0))));
  if (!(P = selfridge(n)), return(0));
  if (test == "lucas", return(terms(P[1], P[2], n + 1, n)[1] == 0));
  if (test == "lucas-v", return(terms(P[1], P[2], n + 1, n)[2] == 2 * P[2]));
  terms(P[1], P[2], d, n)[1] == 0 || sum(r = 0, s - 1, terms(P[1], P[2], d << r, n)[2] == 0);
}
