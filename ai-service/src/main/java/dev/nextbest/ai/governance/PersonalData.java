package dev.nextbest.ai.governance;

import com.fasterxml.jackson.annotation.JsonAlias;
import com.fasterxml.jackson.annotation.JsonProperty;
import dev.nextbest.common.text.Text;
import java.util.regex.Pattern;

/** The built-in kinds of personal data. Each is known by its shape in any text, or by the name of its JSON field. */
public enum PersonalData {
    EMAIL("(?<![\\p{L}\\d._%+-])[\\p{L}\\d._%+-]++@[\\p{L}\\d-]++(?:\\.[\\p{L}\\d-]++){1,10}+", ".*email(address)?"),
    IBAN("\\b[A-Z]{2}\\d\\d(?: ?[A-Z\\d]{4}){2,7}(?: ?[A-Z\\d]{1,3})?\\b", ".*iban"),
    @JsonProperty("creditCard")
    @JsonAlias("credit_card")
    CREDIT_CARD(
            "(?<![\\w-])(?<!\\d\\.)(?:[2-6]\\d{12,18}|[2-6]\\d{3}[ -]\\d{4,6}[ -]\\d{4,5}(?:[ -]\\d{4})?)(?![\\w-])",
            ".*(cardnumber|creditcardno)"),
    SSN("(?<![\\w-])\\d{3}-\\d\\d-\\d{4}(?![\\w-])", "ssn|socialsecurity(number)?"),
    PHONE(
            "(?<![\\w+])\\+\\d(?:[ ()./-]{0,2}\\d){7,14}(?!\\d)"
                    + "|(?<![\\w-])(?:\\(\\d{3}\\) ?|(?:1[ .-])?\\d{3}[ .-])\\d{3}[ .-]\\d{4}(?![\\w-])"
                    + "|(?<![\\w.:-])0[1-9](?:[ /]?\\d){8,10}(?![\\w-])",
            ".*(phone|mobile)(number|no)?"),
    @JsonProperty("ipAddress")
    @JsonAlias({"ip_address", "ip"})
    IP_ADDRESS(
            "(?<![\\w.])(?:(?:25[0-5]|2[0-4]\\d|1?\\d?\\d)\\.){3}(?:25[0-5]|2[0-4]\\d|1?\\d?\\d)(?!\\w|\\.\\d)",
            "ip|.*ipaddress"),
    @JsonProperty("dateOfBirth")
    @JsonAlias({"date_of_birth", "dob"})
    DATE_OF_BIRTH(
            "(?i)\\b(?:born(?: on)?|dob|date of birth|birthday)[: ]{1,3}\\d{1,4}[./-]\\d{1,2}[./-]\\d{1,4}\\b",
            "dob|dateofbirth|birth(date|day)"),
    /** No pattern finds names in prose. */
    @JsonProperty("personName")
    @JsonAlias("person_name")
    PERSON_NAME("(?!)", "(first|last|middle|full|given|family|sur|customer)name");

    private static final int MIN_IBAN_LENGTH = 15;

    private final Pattern shape;
    private final Pattern fieldName;

    PersonalData(String shape, String fieldName) {
        this.shape = Pattern.compile(shape);
        this.fieldName = Pattern.compile(fieldName);
    }

    String mark() {
        return "[" + name() + "]";
    }

    boolean names(String field) {
        return fieldName.matcher(Text.fold(field)).matches();
    }

    String mask(String text) {
        return shape.matcher(text).replaceAll(found -> isGenuine(found.group()) ? mark() : "$0");
    }

    /** Check digits tell a card or an account from an order number. */
    private boolean isGenuine(String found) {
        String plain = Text.fold(found);
        if (this == IBAN) {
            // A word in capitals right after it looks like its last group.
            return hasIbanCheckDigits(plain)
                    || (found.contains(" ") && isGenuine(found.substring(0, found.lastIndexOf(' '))));
        }
        return this != CREDIT_CARD || passesLuhn(plain);
    }

    private static boolean hasIbanCheckDigits(String iban) {
        return iban.length() >= MIN_IBAN_LENGTH
                && (iban.substring(4) + iban.substring(0, 4))
                                .chars()
                                .map(Character::getNumericValue)
                                .reduce(0, (rest, value) -> (rest * (value < 10 ? 10 : 100) + value) % 97)
                        == 1;
    }

    private static boolean passesLuhn(String digits) {
        int sum = 0;
        for (int i = 0; i < digits.length(); i++) {
            int value = (digits.charAt(digits.length() - 1 - i) - '0') * (i % 2 + 1);
            sum += value / 10 + value % 10;
        }
        return sum % 10 == 0;
    }
}
