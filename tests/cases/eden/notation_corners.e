proc enter { write("{"); }
proc loud { if ($1 == '!') error("no shouting"); write($1); }
proc nested { if ($1 == '*') execute("%echo\ninner\n%eden\nwrite(\"eden \");"); else write($1); }
writeln(newNotation("%echo", &enter, &nested), newNotation("%outer", enter, nested), newNotation("%echo", &enter, &loud));

## An error in the translator loses one character, and the text need not be like EDEN at all.
if (1) write("before ");
%echo
it's "open! /* here
%outer
a*b
% no notation has this name, so the section is EDEN, with its comment and its function whole
/*
%echo
*/
func twice {
%echo
    return 2 * $1;
}
writeln(twice(4), " on line ", inpdevlineno());
%eden
removeNotationRadioButton("%echo");
writeln(execute("%absent\nnot EDEN at all"));
%absent
writeln("this much is EDEN");
this is not;
%eden
writeln("never");
