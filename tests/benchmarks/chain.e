## Defines a chain of formulas, each over the one before, and changes its first link 200 times.
size = int(eden_arguments()[1]);
link0 = 0;
for (i = 1; i <= size; i++) execute("link" // str(i) // " is link" // str(i - 1) // " + 1;");
for (i = 1; i <= 200; i++) link0 = i;
writeln(`"link" // str(size)`);
