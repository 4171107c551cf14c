package dev.satstream.producer.generate;

import dev.satstream.core.Label;
import dev.satstream.producer.profile.ProfilePart;
import dev.satstream.producer.profile.Template;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** The templates of one label, from which a quantile picks: first a generator, and then one of its templates in order of size. */
final class Templates {
    /** A profile's part, and its weight among the formulas of the label. */
    record Share(ProfilePart part, double weight) {}

    private record Weighted(Template template, double weight) {}

    private record Group(WeightedChoice<Weighted> templates, double weight) {}

    private final WeightedChoice<Group> groups;
    private final boolean isMixed;

    Templates(List<Share> shares, Label label) {
        Map<String, List<Share>> byGenerator = shares.stream()
                .collect(Collectors.groupingBy(
                        share -> share.part().describe(), LinkedHashMap::new, Collectors.toList()));
        isMixed = byGenerator.size() > 1;
        groups = new WeightedChoice<>(
                byGenerator.values().stream()
                        .map(own -> group(own, label))
                        .filter(group -> group.weight() > 0)
                        .toList(),
                Group::weight);
    }

    private static Group group(List<Share> shares, Label label) {
        List<Weighted> all = new ArrayList<>();
        for (Share share : shares) {
            List<Template> own = share.weight() > 0 ? share.part().templates(label) : List.of();
            own.forEach(template -> all.add(new Weighted(template, share.weight() / own.size())));
        }
        all.sort(Comparator.comparingLong(one -> one.template().sortKey()));
        return new Group(
                new WeightedChoice<>(all, Weighted::weight),
                shares.stream().mapToDouble(Share::weight).sum());
    }

    Template at(double quantile) {
        return groups.at(quantile)
                .templates()
                .at(isMixed ? groups.rest(quantile) : quantile)
                .template();
    }

    int largestSize() {
        return groups.all().stream()
                .flatMap(group -> group.templates().all().stream())
                .mapToInt(one -> one.template().size())
                .max()
                .orElse(0);
    }
}
