func primesBelow {
  para limit;
  auto prime, count, p, m;
  prime = [];
  count = 0;
  while (prime# < limit) append prime, 1;
  for (p = 2; p < limit; p++)
    if (prime[p + 1]) {
      count++;
      ## Ints have 32 bits, so p * p would wrap for a large p.
      if (p <= limit / p)
        for (m = p * p; m < limit; m += p) prime[m + 1] = 0;
    }
  return count;
}

writeln(primesBelow(int(eden_arguments()[1])));
