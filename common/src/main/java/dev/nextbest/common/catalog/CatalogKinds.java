package dev.nextbest.common.catalog;

import dev.nextbest.common.text.Text;
import java.util.List;
import java.util.Optional;

/**
 * The kinds of entity that a service keeps. A service declares one as a bean.
 *
 * @param published whether changes also go to {@link Topic#CATALOG}, for other services' replicas
 */
public record CatalogKinds(List<Class<? extends Spec>> types, boolean published) {
    /** Takes the name in either spelling: "sub_category" or "subCategory". */
    Optional<Class<? extends Spec>> named(String name) {
        return types.stream()
                .filter(type -> Text.fold(Spec.typeName(type)).equals(Text.fold(name)))
                .findFirst();
    }
}
