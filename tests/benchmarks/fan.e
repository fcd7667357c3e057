## Defines many formulas over one source, and changes that source 200 times.
size = int(eden_arguments()[1]);
source = 0;
for (i = 1; i <= size; i++) execute("ray" // str(i) // " is source + " // str(i) // ";");
for (i = 1; i <= 200; i++) source = i;
writeln(`"ray" // str(size)`);
