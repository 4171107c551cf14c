package dev.satstream.generators.family;

/** What a family's formulas are to the benchmark. */
public enum Nature {
    INSTANCES("instances of your problem"),
    CIRCUITS("circuits like yours"),
    PARTS("parts of your formulas"),
    CLAUSES("clauses drawn like yours");

    private final String words;

    Nature(String words) {
        this.words = words;
    }

    public String words() {
        return words;
    }
}
