proc same { checks++; if ($1 != $2 || type($1) != type($2)) writeln("check ", checks, ": ", [$1], " is not ", [$2]); }
checks = 0;

## Numbers.
same([round(-2.5), even(-2.9), odd(-2), odd(0.5), sign(@), abs(@), abs(-3), trunc("12x")], [-3, -2, -3, 1, 0, @, 3, 12]);
same([ceiling(-7, 5), floor(0.3, 0.1), mround(7.5, 5), rounddigits(0.01256, 2), rounddigits(-125, 2)], [-5, 0.3, 10, 0.013, -130]);
same([type(ceiling(7.5, 2)), type(floor(7, 2.0)), type(average(2)), type(sum(1, 2)), type(max(1, 1.0))], ["int", "float", "float", "int", "int"]);
same([factorial(13), factorial(2000000000), factorial(2.0), combin(33, 16), combin(65536, 2)], [1932053504, 0, @, 1166803110, 2147450880]);
same([degrees(2 * PI), radians(-360), max("a", "b"), min(["b", "a"]), average(1, 'a'), product([])], [0, 0, "b", "a", @, 1]);
same([str(sort([1.0, 2, 1], 1)), str(sort([1.0, 2, 1], 2)), sort([2, 1], 3)], ["[1.000000,1,2]", "[2,1.000000,1]", [2, 1]]);
srand(5); first = [rand(), realrand(), rnd(9)]; srand(5);
same([rand(), realrand(), rnd(9)], first);
seen = array(3, 0); randomise(); for (i = 0; i < 300; i++) seen[rnd(2) + 1] = 1;
same(seen, [1, 1, 1]);
same([type(max), type(cd), type(realrand), type(system), type(fgets), type(atan2)], ["func", "proc", "builtin", "C-func", "builtin", "Real-func"]);

## Text.
same([float(" -1.5e2x"), float("1e"), float("."), int("+7.9"), char(""), char(321)], [-150, 1, 0, 7, '\0', 'A']);
same([dirname("/"), dirname("/a"), dirname("a//b/"), basename("a/b/"), basename("/")], ["/", "/", "a", "b", "/"]);
same([macro("?1?0?", 'c'), rgb2color(1, 2, 255), trimstr(" a b\n"), indexof("abc", "c"), indexof([1], 2)], ["c0?", "#0102ff", "a b", 2, -1]);
same([regmatch("(?<=a)\\w\\b", "ab ac"), regmatch("\\<.\\>", "<é>"), regmatch("[é]+", "é")[1]#, regmatch("[^\\]]+", "a]")], [["b"], [], 2, ["a"]]);
same([regreplace("(.)(.)(.)(.)(.)(.)(.)(.)(.)(.)", "$10$1", "0123456789"), regreplace("b*", "-", "abc")], ["90", "-a--c-"]);
sprintf(&s, "%+.2e|%-6.2s|%*d|%#o|%u|%g|%ld|%5c", 12345.678, "abc", -3, 1, 8, -1, 1e-5, 'a', 66);
same(s, "+1.23e+04|ab    |1  |010|4294967295|1e-05|97|    B");
same([sscanf("0x1F 017,ab-9 rest", "%i %i,%[a-z]-%*d %c%2s", &a, &b, &c, &d, &e), a, b, c, d, e], [5, 31, 15, "ab", 'r', "es"]);
same([sscanf("1 x", "%d %d", &a, &b), sscanf("x", "%d", &a), sscanf(" ", "%d", &a)], [1, 0, -1]);
twice is a * 2; sscanf("21", "%d", &a); same(twice, 42);

## Files.
f = fopen("data", "w+"); fprintf(f, "12 3.5\nsecond\n"); fseek(f, 0, 0);
same([fscanf(f, "%d %f", &a, &b), a, b, fgetc(f)], [2, 12, 3.5, 10]);
fputc('S', f);
same([fgets(99, f), feof(f), fgets(99, f), feof(f), fclose(f)], ["econd\n", 0, @, 1, 0]);
f = fopen("data", "a"); setbuf(f, 0); putw(0x41414141, f);
same([stat("data")[3], stat("data")#, fopen("absent", "r"), error_no()], [18, 6, 0, 2]);
same([gets(), getchar(), scanf("%d", &a), a, gets(), gets()], ["a line", 120, 1, 5, "", @]);

## Processes and the environment.
putenv("EDEN_CHECK=a=b"); p = popen("echo $EDEN_CHECK; cat data; exit 3", "r");
same([getenv("EDEN_CHECK"), fgets(99, p), fgets(99, p), fgets(99, p), fgets(99, p), pclose(p)], ["a=b", "a=b\n", "12 3.5\n", "Second\n", "AAAA", 768]);
write("one "); system("printf 'two '"); p = popen("tr a-z A-Z", "w"); fprintf(p, "three\n"); pclose(p);
system("mkdir inner"); cd("inner"); same(basename(cwd()), "inner");
ends = ipopen("/bin/sh", "sh", "-c", "read line; echo \"<$line>\"; read line");
same([fdready(ends[1], 'r', [0, 10]), fdready(ends[2], 'w', @), rawwrite(ends[2], pack('h', ['i', '\n']))], [0, 1, 3]);
same([fdready(ends[1], 'r', @), rawread(ends[1], 2), rawread(ends[1], 99)], [1, "<h", "i>\n"]);
ipclose(ends);
system("mkfifo done");
same([backgnd("/bin/sh", "sh", "-c", "echo $0 > done", "background") > 0, fgets(99, fopen("done", "r"))], [1, "background\n"]);
now = gettime();
same([ftime()[1] - time() > -2, ftime()[2] < 1000, now#, now[5] >= 1 && now[5] <= 12, now[6] > 100 && now[6] < 1900], [1, 1, 7, 1, 1]);
same(eden_arguments(), ["first", "the second"]);

func double { return 2 * $1; }
showpara("double", 1); double(4);
pipe("/usr/bin/tr", "tr", "a-z", "A-Z");
writeln(checks, " checks");
