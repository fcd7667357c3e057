## Each body must fail. The messages are in the file of expected errors.
proc refused { checks++; if (execute("attempt();") != 1) writeln("check ", checks, " did not fail"); }
func local { auto x; return &x; }
checks = 0; l = [1, 2, 3]; s = "abc";

proc attempt { 1 / 0; } refused();
proc attempt { 1.5 / 0; } refused();
proc attempt { "a" * 2; } refused();
proc attempt { "n" // 1; } refused();
proc attempt { if ([]) ; } refused();
proc attempt { unset++; } refused();
proc attempt { l[4] = writeln("never"); } refused();
proc attempt { l[1.0]; } refused();
proc attempt { unset[1]; } refused();
proc attempt { s[1] = "x"; } refused();
proc attempt { insert l, 5, 0; } refused();
proc attempt { append s, 1; } refused();
proc attempt { shift; } refused();
proc attempt { $2 = 1; } refused();
proc attempt { *local(); } refused();
proc attempt { p = &gone; forget("gone"); *p = 1; } refused();
proc attempt { m = [1, 2]; p = &m[2]; m = [1]; *p; } refused();
proc attempt { *3; } refused();
proc attempt { local = 1; } refused();
proc attempt { writeln = 1; } refused();
proc attempt { `"sin"` is 1; } refused();
proc attempt { `7`; } refused();
proc attempt { f is l; f[1] += 1; } refused();
proc attempt { me is me; } refused();
proc attempt { nothing(); } refused();
proc attempt { l(); } refused();
proc attempt { installeddi(); } refused();
proc attempt { newNotation("eddi", &local, &local); } refused();
proc attempt { execute("x = eval(&l);") && error("passed on"); } refused();
proc attempt { apply(substr, [s]); } refused();
proc attempt { substr(s, 0, 1); } refused();
proc attempt { array(2000000000); } refused();
proc attempt { sqrt(@); } refused();
proc attempt { max([]); } refused();
proc attempt { gcd(4, 0); } refused();
proc attempt { rgb2color(0, 0, 256); } refused();
proc attempt { symboldetail("no" // "ne"); } refused();
proc attempt { sprintf(&t, "%s", 1); } refused();
proc attempt { sprintf(&t, "%d", 1.5); } refused();
proc attempt { sprintf(&t, "%d %d", 1); } refused();
proc attempt { sprintf(&t, "%y", &t); } refused();
proc attempt { sprintf(&t, "%99999999999d", 1); } refused();
proc attempt { sscanf("1 2", "%d %d", &t); } refused();
proc attempt { regmatch("(", s); } refused();
proc attempt { regreplace("(x)?a", "$1", s); } refused();
proc attempt { fgetc(0); } refused();
proc attempt { h = fopen("f", "w"); fclose(h); fclose(h); } refused();
proc attempt { rawread(99, 1); } refused();
proc attempt { stat("absent"); } refused();
proc attempt { include("absent"); } refused();
proc attempt { setedenclock(&t, -1); } refused();
proc attempt { createtimer("", 0); } refused();

writeln(checks, " checks");
q is 10 / d;
proc drive : go { d = 0; eager(); }
go = 1;
