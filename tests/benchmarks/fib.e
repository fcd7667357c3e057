func fib { para n; return n > 1 ? fib(n - 1) + fib(n - 2) : n; }
writeln(fib(int(eden_arguments()[1])));
