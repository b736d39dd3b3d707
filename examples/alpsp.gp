\\ alpsp from PARI/GP: gp -q alpsp.gp
\\ The functions are in share/alpsp/alpsp.gp, under the prefix at which the tools are installed.
read(externstr("echo \"$(dirname \"$(command -v alpsp-tabulate)\")/../share/alpsp/alpsp.gp\"")[1]);

[n, primes_of_n] = alpsp_tabulate(10^12, ["discriminant", 5, "multiple-of", 46189])[1];
print(concat(n, primes_of_n));
