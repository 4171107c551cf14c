package dev.satstream.generators.recombine;

import com.fasterxml.jackson.databind.JsonNode;
import dev.satstream.core.BadSettingException;
import dev.satstream.core.Setting;
import dev.satstream.generators.family.Family;
import dev.satstream.generators.parents.ParentJson;
import dev.satstream.generators.rewire.Rewired;
import dev.satstream.producer.profile.JsonFields;
import dev.satstream.producer.profile.ProfilePart;
import dev.satstream.producer.profile.TrainSplit;
import java.util.List;
import java.util.Optional;

/** Opens stored profiles that hold the skeleton which an encoder's formulas share, with blocks from several of them. It makes no new ones. */
public final class RecombineGenerator extends ParentJson {

    @Override
    public String name() {
        return "recombine";
    }

    @Override
    public Optional<ProfilePart> measure(TrainSplit split) {
        BadSettingException.require(
                !split.isChosen(),
                "recombine only streams the profiles of earlier releases, since it broke constraints; choose auto, constraints or subformulas",
                Setting.GENERATOR);
        return Optional.empty();
    }

    @Override
    public Family read(JsonNode json) {
        List<BlockPool> pools = JsonFields.list(json, "pools")
                .valueStream()
                .map(BlockPool::read)
                .toList();
        return read(json, parent -> parent.has("pool") ? Recombined.read(parent, pools) : Rewired.read(parent));
    }
}
