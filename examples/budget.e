## A holiday budget as a spreadsheet. Each cell is a number or a formula, and a change to one flows to the rest.
## Type EDEN to change it, one line at a time:
##     nights = 10;
##     food is 30 * people * (nights + 1);

people = 2;
nights = 7;
roomRate = 85;
fare = 140;
budget = 1600;

rooms is (people + 1) / 2;
lodging is rooms * roomRate * nights;
travel is people * fare;
food is 35 * people * nights;
total is sum(lodging, travel, food);
each is float(total) / people;

shown = ["lodging", "travel", "food"];

## An action runs whenever one of the names after its colon changes.
proc show : total, each {
  auto i, cost;
  writeln(people, " people, ", nights, " nights");
  for (i = 1; i <= shown#; i++) {
    cost = round(`shown[i]`);
    fprintf(stdout, "  %-8s %6d  %s\n", shown[i], cost, apply(strcat, array(round(20.0 * cost / max(total, 1)), '#')));
  }
  fprintf(stdout, "  %-8s %6d  (%.2f each)\n", "total", round(total), each);
}

proc warn : total, each, budget {
  if (total > budget) writeln("  over budget by ", total - budget);
}

while ((line = gets()) != @) {
  writeln("> ", line);
  execute(line);
}
