func inner { return $1 + 1; }
func outer { para n; return [inner(n), "s"]; }
debug(256 + 512 + 1);
execute("outer(1);");
debug(512);
double is inner(x);
x = 5; x = 6; x = 7;
debug(0);
outer(99);
apply(trace, []);
