package dev.satstream.producer.generate;

import dev.satstream.core.Label;
import dev.satstream.generators.family.Family;
import dev.satstream.generators.family.Template;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** The templates of one label, from which a quantile picks: first a generator, and then one of its templates in order of size. */
final class Templates {
    /** A profile's family, and its weight among the formulas of the label. */
    record Share(Family family, double weight) {}

    /** A template, with its family and its weight. */
    record Choice(Family family, Template template, double weight) {}

    private record Group(WeightedChoice<Choice> templates, double weight) {}

    private final WeightedChoice<Group> groups;
    private final boolean isMixed;

    Templates(List<Share> shares, Label label) {
        Map<String, List<Share>> byGenerator = shares.stream()
                .collect(Collectors.groupingBy(
                        share -> share.family().describe(), LinkedHashMap::new, Collectors.toList()));
        isMixed = byGenerator.size() > 1;
        groups = new WeightedChoice<>(
                byGenerator.values().stream()
                        .map(own -> group(own, label))
                        .filter(group -> group.weight() > 0)
                        .toList(),
                Group::weight);
    }

    private static Group group(List<Share> shares, Label label) {
        List<Choice> all = new ArrayList<>();
        for (Share share : shares) {
            List<Template> own = share.weight() > 0 ? share.family().templates(label) : List.of();
            own.forEach(template -> all.add(new Choice(share.family(), template, share.weight() / own.size())));
        }
        all.sort(Comparator.comparingLong(one -> one.template().sortKey()));
        return new Group(
                new WeightedChoice<>(all, Choice::weight),
                shares.stream().mapToDouble(Share::weight).sum());
    }

    Choice at(double quantile) {
        return groups.at(quantile).templates().at(isMixed ? groups.rest(quantile) : quantile);
    }

    int largestSize() {
        return groups.all().stream()
                .flatMap(group -> group.templates().all().stream())
                .mapToInt(one -> one.template().size())
                .max()
                .orElse(0);
    }
}
