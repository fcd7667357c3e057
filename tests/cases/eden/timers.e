## Each stage starts the next, so the order does not depend on the machine's speed.
proc onFast : fast {
  write("fast", fast, " ");
  if (fast == 2) todo("write(\"queued \");");
  if (fast == 4) { removeedenclock(&fast); todo("timers();"); }
}

proc timers {
  writeln();
  createtimer("write(\"early \"); error(\"one text fails\");", 1);
  deletetimer(createtimer("write(\"deleted \");", 2));
  createtimer("write(\"late \"); started = ftime(); slow = 0; edenclocks = [[&slow, 10], [&idle, @]];", 20);
}

proc onSlow : slow {
  write("slow", slow, " ");
  if (slow == 3) {
    pauseedenclocks();
    now = ftime();
    writeln((now[1] - started[1]) * 1000 + now[2] - started[2] >= 29);
    createtimer("write(\"resumed \"); unpauseedenclocks();", 30);
  }
  if (slow == 4) {
    createtimer("writeln(\"never\");", 100000);
    deletealltimers();
    writeln(idle);
  }
}

setedenclock(&fast, 0);
write("main ");
