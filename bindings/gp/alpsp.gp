\\ alpsp from PARI/GP. Read this file, and then see ?alpsp_tabulate.
\\
\\ The tools run as child processes, behind a pipe. So an interrupt or an alarm can only leave GP
\\ code, and the tool ends by itself once its pipe is closed.

\\ Where the tools are, if not on the PATH. `make install` sets this.
ALPSP_BINDIR = "";

alpsp_quoted(text) = Str("'", strjoin(strsplit(Str(text), "'"), "'\\''"), "'");

\\ Mod(R, M), or a vector of those with one modulus.
alpsp_classes(classes) =
{
  if (#Set([class.mod | class <- classes]) > 1, error("alpsp: the classes must have one modulus"));
  Str(strjoin(lift(classes), ","), " mod ", classes[1].mod);
}

\\ A vector is a closed range, in which oo or "" is an open end; or, for some options, a list.
alpsp_value(name, value) =
{
  if (type(value) == "t_INTMOD", value = [value]);
  if (type(value) == "t_VEC" && #value && type(value[1]) == "t_INTMOD", return(alpsp_classes(value)));
  if (type(value) != "t_VEC", return(Str(value)));
  strjoin([if (end === oo || end === -oo, "", Str(end)) | end <- value],
          if (name == "shard", "/", name == "base" || name == "test" || name == "parameters", ",", ":"));
}

\\ From [name, value, name, value, ...], or from a vector of such pairs.
alpsp_options(settings) =
{
  my(words = "", name);
  if (type(settings) != "t_VEC", error("alpsp: the settings must be a vector of names and values"));
  if (#settings && type(settings[1]) == "t_VEC", settings = concat(settings));
  if (#settings % 2, error("alpsp: each setting needs a name and a value"));
  forstep (i = 1, #settings, 2,
    name = strjoin(strsplit(Str(settings[i]), "_"), "-");
    if (name == "start", name = "from");
    if (name == "format" || name == "estimate" || name == "count" || name == "explain", error("alpsp: ", name, " is no setting"));
    words = Str(words, " ", alpsp_quoted(Str("--", name, "=", alpsp_value(name, settings[i + 1])))));
  words;
}

\\ Runs a tool, and calls take on each line of its output. The last line gives its status, so that
\\ an answer which is cut short is an error.
alpsp_run(command, take) =
{
  my(pipe, line, said = "", status = "", path = if (ALPSP_BINDIR == "", "", Str(ALPSP_BINDIR, ":")));
  pipe = fileextern(Str("exec 2>&1 </dev/null; PATH=", alpsp_quoted(path), "$PATH; ", command, "; echo \"=$?\""));
  iferr(
    while (line = filereadstr(pipe),
      my(first = Vecsmall(Str(line, " "))[1]);
      if (first == 61, status = line, first >= 48 && first <= 57, take(line), said = Str(said, line, " "))),
    fault, iferr(fileclose(pipe), ignored, ); error(fault));
  fileclose(pipe);
  if (status != "=0", error(if (said == "", "alpsp: the tool was stopped", said)));
}

alpsp_record(line) =
{
  my(numbers = eval(Str("[", strjoin(strsplit(line, " "), ","), "]")));
  [numbers[1], numbers[^1]];
}

\\ GP copies a function's result to its stack, unless that comes straight from a built-in one. So
\\ a result that would crowd the stack is returned as a clone on the heap, which is never freed.
install("gclone", "G", "alpsp_clone");
alpsp_fits(value) = 4 * sizebyte(value) < max(default(parisize), default(parisizemax));

alpsp_collect(command) =
{
  my(records);
  local(ALPSP_LINES = List());
  alpsp_run(command, line -> listput(ALPSP_LINES, line););
  records = vector(#ALPSP_LINES);
  for (i = 1, #records, records[i] = alpsp_record(ALPSP_LINES[i]));
  if (alpsp_fits(records), concat([], records), alpsp_clone(records));
}

alpsp_bound(bound) = if (bound === oo, "", Str(" -B ", alpsp_quoted(bound)));

alpsp_tabulate(bound, settings = []) =
  alpsp_collect(Str("alpsp-tabulate -q", alpsp_options(settings), alpsp_bound(bound)));
addhelp(alpsp_tabulate, "alpsp_tabulate(bound, {settings = []}): the vector of [n, primes] for every n < bound, ascending. The settings are the long options of alpsp-tabulate(1) with their values, as in [\"family\", \"carmichael\", \"factors\", [3, 5], \"prime-residue\", Mod(3, 4)], or [\"test\", \"strong\", \"base\", [2, 3]]. With \"first\", or a \"largest-prime\" of at most 1000, the bound may be oo. See also alpsp_count, alpsp_complete, alpsp_check, alpsp_fools and alpsp_construct.");

alpsp_count(bound, settings = []) =
{
  my(limit = alpsp_bound(bound), cells);
  local(ALPSP_LINES = "");
  alpsp_run(Str("{ alpsp-tabulate -q", alpsp_options(settings), limit,
                " || echo failed; } | alpsp-count -q --family=any --format=csv", limit),
            line -> ALPSP_LINES = line;);
  cells = strsplit(ALPSP_LINES, ",");
  concat(0, apply(eval, cells[2 .. #cells - 2]));
}
addhelp(alpsp_count, "alpsp_count(bound, {settings = []}): the vector whose entry k is the number of n < bound with k primes.");

alpsp_complete(preproduct, settings = []) =
  alpsp_collect(Str("alpsp-complete -q", alpsp_options(settings), " -- ", alpsp_operand(preproduct)));
addhelp(alpsp_complete, "alpsp_complete(P, {settings = []}): the vector of [n, primes] for every n = P*q*r with primes r > q above those of P. The settings are the long options of alpsp-complete(1).");

alpsp_operand(n) = if (type(n) == "t_INT", n, error("alpsp: ", n, " is not an integer"));

\\ Gives a number, or each of a vector, to a tool that prints the records of those that pass. Returns
\\ answer(primes) for those, and 0 for the others. One command takes about 100 kB of them.
alpsp_ask(tool, n, answer) =
{
  my(numbers = if (type(n) == "t_INT", [n], n), passed = Map(), words = List(), size = 0, primes);
  if (!setsearch(["t_COL", "t_LIST", "t_VEC", "t_VECSMALL"], type(numbers)), alpsp_operand(n));
  for (i = 1, #numbers,
    listput(words, Str(alpsp_operand(numbers[i])));
    size += #words[#words] + 1;
    if (size > 10^5 || i == #numbers,
      my(found = alpsp_collect(Str(tool, " -- ", strjoin(Vec(words), " "))));
      for (j = 1, #found, mapput(passed, found[j][1], found[j][2]));
      words = List(); size = 0));
  numbers = vector(#numbers, i, if (mapisdefined(passed, numbers[i], &primes), answer(primes), 0));
  if (type(n) == "t_INT", numbers[1], numbers);
}

alpsp_check(n, settings = []) =
  alpsp_ask(Str("alpsp-check -q --filter", alpsp_options(settings)), n, primes -> primes);
addhelp(alpsp_check, "alpsp_check(n, {settings = []}): the primes of n if it belongs to the family, and else 0. For a vector of numbers, the vector of those answers, which is far quicker than one call for each.");

alpsp_fools(n, test, settings = []) =
  alpsp_ask(Str("alpsp-test -q", alpsp_options(["test", test]), alpsp_options(settings)), n, primes -> 1);
addhelp(alpsp_fools, "alpsp_fools(n, test, {settings = []}): 1 if n is composite and passes the test of alpsp-test(1), or each of a vector of them; else 0. For a vector of numbers, the vector of those answers. The settings are \"base\" and \"parameters\".");

alpsp_construct(bits, settings = []) =
  alpsp_collect(Str("alpsp-construct -q", alpsp_options(["bits", bits]), alpsp_options(settings)));
addhelp(alpsp_construct, "alpsp_construct(bits, {settings = []}): a vector of [n, primes], where each n belongs to the family, has exactly so many bits, and fools the tests. The settings are the long options of alpsp-construct(1), as in [\"family\", \"carmichael\", \"test\", \"strong\", \"base\", [2, 3], \"records\", 5].");
