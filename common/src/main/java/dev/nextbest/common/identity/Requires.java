package dev.nextbest.common.identity;

import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/** Declares who may call a controller method. A method without it cannot be called at all. */
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.METHOD)
public @interface Requires {
    Access value();

    /** The scopes that include this route. A key with scopes needs one of them. */
    Scope[] scopes() default {};
}
