package dev.satstream.schemas;

import dev.satstream.core.Assignment;
import dev.satstream.core.Certificate;
import dev.satstream.core.Formula;
import dev.satstream.core.Instance;
import dev.satstream.core.Label;
import dev.satstream.core.UnsatCore;
import dev.satstream.schemas.avro.Generated;
import dev.satstream.schemas.avro.Imported;
import dev.satstream.schemas.avro.InstanceRecord;
import dev.satstream.schemas.avro.RupProof;
import dev.satstream.schemas.avro.Satisfiability;
import dev.satstream.schemas.avro.WitnessProof;
import dev.satstream.schemas.registry.IntList;
import dev.satstream.schemas.registry.WireFormat;
import java.util.AbstractList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;

/** Converts between instances and their Avro form. */
public final class InstanceRecords {
    private InstanceRecords() {}

    /** The record for a generated formula, whose id follows from its provenance. */
    public static InstanceRecord of(Instance instance, String streamId, Generated provenance) {
        return of(streamId + "-" + provenance.getIndex(), instance, provenance);
    }

    /** The record for a benchmark's formula. */
    public static InstanceRecord of(Instance instance, Imported provenance) {
        return of(provenance.getSplit() + "-" + provenance.getIndex(), instance, provenance);
    }

    private static InstanceRecord of(String id, Instance instance, Object provenance) {
        InstanceRecord record = new InstanceRecord();
        record.setVersion(WireFormat.versionOf(record));
        record.setId(id);
        record.setVariables(instance.formula().variables());
        record.setClauses(new IntList(instance.formula().terminated()));
        record.setLabel(instance.label() == Label.SAT ? Satisfiability.SAT : Satisfiability.UNSAT);
        record.setProvenance(provenance);
        record.setCore(
                instance.core() == null ? null : new IntList(instance.core().clauses()));
        record.setBackbone(instance.backbone());
        record.setConflicts(instance.conflicts());
        if (instance.certificate() instanceof Certificate.Witness witness) {
            record.setCertificate(new WitnessProof(values(witness.assignment())));
        } else if (instance.certificate() instanceof Certificate.Refutation refutation) {
            record.setCertificate(new RupProof(new IntList(refutation.lemmas().terminated())));
        }
        if (instance.label() == Label.UNSAT && instance.planted() != null) {
            record.setPlanted(values(instance.planted()));
        }
        return record;
    }

    /** The instance in a record. Its shape is checked, but not its certificate. */
    public static Instance instance(InstanceRecord record) {
        Formula formula = Formula.of(record.getVariables(), unboxed(record.getClauses()));
        Label label = record.getLabel() == Satisfiability.SAT ? Label.SAT : Label.UNSAT;
        Assignment planted = record.getPlanted() == null ? null : assignment(record.getPlanted());
        Certificate certificate = null;
        if (record.getCertificate() instanceof WitnessProof witness) {
            planted = assignment(witness.getAssignment());
            certificate = new Certificate.Witness(planted);
        } else if (record.getCertificate() instanceof RupProof proof) {
            certificate = new Certificate.Refutation(Formula.of(formula.variables(), unboxed(proof.getLemmas())));
        }
        UnsatCore core = record.getCore() == null || label == Label.SAT
                ? null
                : UnsatCore.of(formula, Arrays.stream(unboxed(record.getCore())));
        return new Instance(formula, label, certificate, planted, core, record.getBackbone(), record.getConflicts());
    }

    /** Why the label cannot be trusted. A benchmark's formula without a certificate is taken at its word. */
    public static Optional<String> flaw(InstanceRecord record, Instance instance) {
        return instance.certificate() == null && record.getProvenance() instanceof Imported
                ? Optional.empty()
                : instance.flaw();
    }

    /** A view, since filling a list took a tenth of a producer's time. */
    public static List<Boolean> values(Assignment assignment) {
        return new AbstractList<>() {
            @Override
            public Boolean get(int index) {
                return assignment.satisfies(Objects.checkIndex(index, size()) + 1);
            }

            @Override
            public int size() {
                return assignment.variables();
            }
        };
    }

    public static Assignment assignment(List<Boolean> values) {
        return Assignment.of(values.size(), v -> values.get(v - 1));
    }

    private static int[] unboxed(List<Integer> values) {
        int[] unboxed = new int[values.size()];
        Arrays.setAll(unboxed, values::get);
        return unboxed;
    }
}
