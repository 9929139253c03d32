package dev.nextbest.common.identity;

/** What a key may do within its tenant. Each role includes the ones before it. */
public enum Role {
    VIEWER,
    EDITOR,
    ADMIN;

    public boolean includes(Role other) {
        return compareTo(other) >= 0;
    }
}
