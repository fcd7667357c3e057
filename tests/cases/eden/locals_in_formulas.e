func scaled {
    para factor;
    auto offset;
    offset = 100;
    result is base * factor + offset + $#;
    base = 1;
    write(result, " ");
    offset = 200;
    base = 2;
    return result;
}
writeln(scaled(10));
writeln(scaled(20, "extra"));
writeln(result);
base = 3;
