## A pattern need not be UTF-8, and a long subject needs no stack.
writeln(regmatch("\351+", "caf\351\351")[1]#, regmatch("^.$", "\303\251"));
long = "";
for (i = 0; i < 100000; i++) long = long // "ab";
for (i = 0; i < 3; i++) write(regmatch("^(a|b)*$", long)[1]#, " ");
writeln(regreplace("(?<=a)b|$", "-", "abb\n"));
