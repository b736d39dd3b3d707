\\ libalpsp from PARI/GP: gp -q alpsp.gp
\\ GP passes a pointer as a small integer. It has no callbacks, so the library keeps the records.
{
  my(lib = "libalpsp.so.0");
  install("alpsp_new", "l", , lib);
  install("alpsp_free", "vL", , lib);
  install("alpsp_set", "iLss", , lib);
  install("alpsp_tabulate", "lLLL", , lib);
  install("alpsp_records", "lL", , lib);
  install("alpsp_message", "lL", , lib);
  install("strtoGENstr", "L", "alpsp_text");
}

\\ The records, each as a vector of n and then its primes. A setting is [name, value].
tabulate(settings) =
{
  my(query = alpsp_new(), good = 1, text);
  foreach (settings, s, good = good && alpsp_set(query, s[1], Str(s[2])) == 0);
  good = good && alpsp_tabulate(query, 0, 0) >= 0;
  text = alpsp_text(if (good, alpsp_records(query), alpsp_message(query)));
  alpsp_free(query);
  if (!good, error(text));
  [apply(eval, strsplit(line, " ")) | line <- strsplit(text, "\n"), line != ""];
}

print(tabulate([["discriminant", 5], ["bound", 10^12], ["multiple-of", 46189]])[1]);
