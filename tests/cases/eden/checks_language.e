proc same { checks++; if ($1 != $2 || type($1) != type($2)) writeln("check ", checks, ": ", [$1], " is not ", [$2]); }
checks = 0;

## Literals and operators.
same([4294967297, 0x1FFFFFFFF, -2147483648, '\377' + 0, "a\0b"#, "\x41", 1.e1], [1, -1, 2147483647 + 1, 255, 1, "x41", 10]);
same([-2147483648 / -1, -2147483648 % -1, @ / 0, @ // 1, "s" and @, 1.5 bitand @], [-2147483648, 0, @, @, @, @]);
same([@ == @, [1] < [2], 'a' < "b", sqrt(-1) < 1, sqrt(-1) == sqrt(-1), 1e999 > 1e308], [1, @, @, 0, 0, 1]);
same([1 + 2 + 3 + 4 + 5 + 6 + 7 + 8 + 9 + 10 - 11 * 2, -[1, 2]#, "ab"[2]], [33, -2, 'b']);
c = 'y'; c += 1; same(c, 'z');
s = "abcd"; same(s[2]++, 'b'); s[4] = 0; same(s, "acc");
kept = s; s = s // 'x' // s; same([kept, s], ["acc", "accxacc"]);
s = s // @ // 1; same(s, @);

## The target comes first, and an operand is not affected by what follows it.
l = [1, 2, 3]; i = 1; l[i++] = i; same(l, [2, 2, 3]);
func order { auto l, i; l = [1, 2, 3]; i = 1; l[i++] = l[(l[3] = 1) + 2] + i; return l; }
same(order(), [5, 2, 1]);

## Parameters are aliases for the items of `$`.
func third { return $3; }
func rest { para a, b; a++; append $, b; delete $, 2; return $; }
func through { para a; auto p; p = &a; *p = *p * 2; return a; }
func throughList { para a; auto p; p = &a; shift; return [*p, $#]; }
func model { para model, row, op; auto g, fn, Ok; g = model; fn = row; Ok = op; return g + fn + Ok; }
same([third(1, 2, 3, 4), rest(1, 2, 3), through(4), throughList(1, 2), model(1, 2, 3)], [3, [2, 3, 2], 8, [2, 1], 6]);
eden_error_index_range = 0; same(third(1), @); eden_error_index_range = 1;

## A call finds whichever definition is in force.
func once { para a, b; return "compiled"; }
func caller { return once(1); }
same(caller(), "compiled");
execute("func once { return $; }");
same(caller(), [1]);
func selfReplacing { func selfReplacing { return 2; } return 1; }
same([selfReplacing(), selfReplacing()], [1, 2]);

## Pointers.
grid = [[1, 2], "ab"]; p = &grid[1]; q = &(*p)[2]; *q = 7; append *p, 8; r = &grid[2][1]; *r = 'X';
same([grid, nameof(q), q == &grid[1][2], *@], [[[1, 7, 8], "Xb"], "grid", 1, @]);
func formatted { auto text, p; sprintf(text, "%d", 1); p = &text; sprintf(p, "%s2", text); return text; }
same(formatted(), "12");

## Control flow.
func path {
  auto i, t; t = "";
  for (i = 0; i < 5; i++) {
    switch (i) { case -1: case 0: continue; default: t = t // "d"; case 3: do { t = t // "w"; continue; } while (0); break; case 4: return t; }
    t = t // ".";
  }
}
same(path(), "dw.dw.w.");

## Definitions and actions.
log_ = []; u = 1;
for (i = 0; i < 3; i++) { proc repeated : u { append log_, u; } }
same(log_, [1]);
func counted { evaluations++; return $1; }
evaluations = 0;
for (i = 0; i < 3; i++) { v is counted(u); if (i == 1) v = 0; }
same(evaluations, 2);
inner is counted(unset); outer is counted(inner); evaluations = 0; x = outer;
same(evaluations, 3);
a1 = 1; a2 = 2; both is a1 + a2; a1 ~> [both];
same(symboldetail("both")[5], ["a2", "a1"]);
same([execute("a1 is both;"), execute("both ~> [a2];"), a1, symboldetail("a2")[5]], [1, 1, 1, []]);
proc writer : go { written = 1; todo("later = 1; finish();"); }
go = 1;
same([symboldetail("written")[6], symboldetail("PI")[6], symboldetail("go")[6]], ["writer", "system", "initialisation"]);
autocalc = 0; a1 = 5; execute("error(\"empties the queues\");"); same(formula_list(), []); autocalc = 1;
same(both, 7);

## `eval`, the symbol table and the input.
k = 1.5; frozen is [eval(k), eval("s"), eval(eval(k) * 2)]; k = 0;
same([frozen, symboltext("frozen")], [[1.5, "s", 3], " [1.500000, \"s\", 3.000000];"]);
same(forget("notYet"), 1);
if (0) notYet = 1;
same([forget("notYet"), forget("notYet")], [0, 1]);
notYet;
same(forget("notYet"), 0);
same([symboldefinition("k"), symboldefinition("c"), symboldefinition("sin")], ["k=0;", "c=z;", ""]);
same([inpdevname(), eval(inpdevlineno())], ["checks_language.e", 81]);

## Size is no obstacle.
func nested { auto x; x = 0; return x++ + (x++ + (x++ + (x++ + (x++ + (x++ + (x++ + (x++ + (x++ + (x++ + (x++ + (x++ + (x++ + (x++ + (x++ + (x++ + (x++ + (x++ + (x++ + (x++ + (x++ + (x++ + (x++ + (x++ + (x++ + (x++ + (x++ + (x++ + (x++ + (x++ + (x++ + (x++ + (x++ + (x++ + (x++ + (x++ + (x++ + (x++ + (x++ + (x++ + (0)))))))))))))))))))))))))))))))))))))))); }
same(nested(), 780);
func depth { return $1 == 0 ? 0 : 1 + depth($1 - 1); }
same(depth(1000000), 1000000);
deep = []; twin = []; text = ""; list = [];
for (i = 0; i < 1000000; i++) { deep = [deep]; twin = [twin]; text = text // "x"; list = list // [i]; }
same([deep == twin, str(deep)#, text#, list#], [1, 2000002, 1000000, 1000000]);
deep = twin = @;
for (i = 100000; i > 0; i--) execute("n" // str(i) // " is n" // str(i - 1) // " + 1;");
n0 = 0; same(n100000, 100000);
autocalc = 0; n0 = 1; same(n100000, 100001); autocalc = 1;

proc finish { same(symboldetail("later")[6], "writer"); writeln(checks, " checks"); }
