package dev.nextbest.decisioning.ml.regression;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.annotation.JsonProperty;
import dev.nextbest.common.json.StoredFormat;
import dev.nextbest.decisioning.ml.feature.FeatureVector;
import dev.nextbest.decisioning.ml.value.OfferValues;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A fitted model: for each offer, log-odds that are a base rate plus one amount from each predictor. Immutable. */
@StoredFormat("model-weights")
public final class ModelWeights {
    /** Gives every offer 0.5, with great uncertainty. */
    public static final ModelWeights UNINFORMED = new ModelWeights(
            PredictorLayout.EMPTY,
            List.of(),
            new CoefficientTable(new float[1][1], new float[][] {{4}}),
            List.of(),
            Calibrator.NONE);

    /** Stands for an offer in data that is about none, such as a table with a target column. */
    public static final String ANY_OFFER = "";

    private final PredictorLayout layout;
    private final List<String> offerIds;
    private final CoefficientTable baseRates;
    private final List<CoefficientTable> tables;
    private final Calibrator calibrator;
    private final List<OfferGroup> groups;
    private final PositionLayout positions;
    private final OfferValues values;
    private final Map<String, Integer> columns = new HashMap<>();
    private final Map<OfferGroup, Integer> groupColumns = new HashMap<>();

    ModelWeights(
            PredictorLayout layout,
            List<String> offerIds,
            CoefficientTable baseRates,
            List<CoefficientTable> tables,
            Calibrator calibrator) {
        this(layout, offerIds, baseRates, tables, calibrator, null, null, null);
    }

    /** The last three are null in the weights of a release that had none. */
    @JsonCreator
    ModelWeights(
            @JsonProperty("layout") PredictorLayout layout,
            @JsonProperty("offerIds") List<String> offerIds,
            @JsonProperty("baseRates") CoefficientTable baseRates,
            @JsonProperty("tables") List<CoefficientTable> tables,
            @JsonProperty("link") Calibrator calibrator,
            @JsonProperty("groups") @Nullable List<OfferGroup> groups,
            @JsonProperty("positions") @Nullable PositionLayout positions,
            @JsonProperty("values") @Nullable OfferValues values) {
        this.groups = requireNonNullElse(groups, List.of());
        this.positions = requireNonNullElse(positions, PositionLayout.NONE);
        this.values = requireNonNullElse(values, OfferValues.NONE);
        this.groups.forEach(group -> groupColumns.put(group, 1 + offerIds.size() + groupColumns.size()));
        this.calibrator = calibrator;
        this.layout = layout;
        this.offerIds = offerIds;
        this.baseRates = baseRates;
        this.tables = tables;
        offerIds.forEach(id -> columns.put(id, columns.size() + 1));
    }

    @JsonProperty
    public PredictorLayout layout() {
        return layout;
    }

    @JsonProperty
    public List<String> offerIds() {
        return offerIds;
    }

    @JsonProperty
    CoefficientTable baseRates() {
        return baseRates;
    }

    @JsonProperty
    List<CoefficientTable> tables() {
        return tables;
    }

    @JsonProperty("link")
    Calibrator calibrator() {
        return calibrator;
    }

    @JsonProperty
    List<OfferGroup> groups() {
        return groups;
    }

    @JsonProperty
    PositionLayout positions() {
        return positions;
    }

    @JsonProperty
    public OfferValues values() {
        return values;
    }

    public ModelWeights with(OfferValues learned) {
        return learned.equals(values)
                ? this
                : new ModelWeights(layout, offerIds, baseRates, tables, calibrator, groups, positions, learned);
    }

    /** An action that the model has not met is its offer, or else {@link #ANY_OFFER}, or else like the others of its groups. */
    public Columns columnsOf(Action action) {
        for (String id : List.of(action.id(), action.offerId(), ANY_OFFER)) {
            Integer own = columns.get(id);
            if (own != null) {
                return Columns.only(own);
            }
        }
        int[] found = new int[action.groups().size()];
        float[] loadings = new float[found.length];
        int count = 0;
        for (OfferGroup group : action.groups()) {
            Integer column = groupColumns.getOrDefault(group, groupColumns.get(OfferGroup.unknown(group.kind())));
            if (column != null) {
                found[count] = column;
                loadings[count++] = group.loadingAmong(action.groups());
            }
        }
        return new Columns(0, Arrays.copyOf(found, count), Arrays.copyOf(loadings, count));
    }

    /** For one action. */
    public double probability(FeatureVector features, Action action, Position position) {
        Columns own = columnsOf(action);
        double sum = own.meanIn(baseRates.mean()[positions.rowOf(position)]);
        for (double amount : contributions(features, own)) {
            sum += amount;
        }
        return 1 / (1 + Math.exp(-calibrator.apply(sum)));
    }

    /** By predictor, what it adds to one action's log-odds. */
    public double[] contributions(FeatureVector features, Columns own) {
        int[] bins = layout.binsOf(features);
        double[] amounts = new double[bins.length];
        Arrays.setAll(amounts, predictor -> own.meanIn(tables.get(predictor).mean()[bins[predictor]]));
        return amounts;
    }
}
