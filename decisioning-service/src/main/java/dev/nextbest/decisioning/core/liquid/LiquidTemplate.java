package dev.nextbest.decisioning.core.liquid;

import dev.nextbest.common.condition.Facts;
import dev.nextbest.common.condition.FieldMap;
import dev.nextbest.common.condition.FieldPath;
import java.util.List;

/** A parsed template. It is immutable, so all decisions share it. */
public final class LiquidTemplate {
    private final LiquidStatement body;
    private final List<FieldPath> fields;

    private LiquidTemplate(LiquidStatement body, List<FieldPath> fields) {
        this.body = body;
        this.fields = fields;
    }

    /** Throws a {@link LiquidException} that names the line. */
    public static LiquidTemplate parse(String source) {
        TemplateNames names = new TemplateNames();
        LiquidStatement body = new TagParser(TagScanner.scan(source), names).template();
        return new LiquidTemplate(body, names.fields());
    }

    /** The names that it reads and does not define itself. */
    public List<FieldPath> fields() {
        return fields;
    }

    /** @param variables they win over the customer's fields of the same name */
    public List<Fragment> render(Facts facts, FieldMap variables, RenderBudget budget) {
        return run(new RenderState(facts, variables, budget, false));
    }

    /** As {@link #render}, but it goes on after a division by zero, which is to be expected where data is missing. */
    public List<Fragment> renderTrial(Facts facts, FieldMap variables, RenderBudget budget) {
        return run(new RenderState(facts, variables, budget, true));
    }

    private List<Fragment> run(RenderState state) {
        body.run(state);
        return state.written().pieces();
    }
}
