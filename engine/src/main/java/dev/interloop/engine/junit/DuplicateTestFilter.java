package dev.interloop.engine.junit;

import org.junit.platform.engine.FilterResult;
import org.junit.platform.engine.TestDescriptor;
import org.junit.platform.launcher.PostDiscoveryFilter;

/** Drops the plain test that Jupiter also finds in an explored {@code @ParameterizedTest} or {@code @RepeatedTest}. */
public final class DuplicateTestFilter implements PostDiscoveryFilter {
    static final String REASON = "the method is explored once for each of its invocations";

    /** The launcher makes the instance. */
    public DuplicateTestFilter() {}

    @Override
    public FilterResult apply(TestDescriptor test) {
        boolean duplicate = TestMethods.methodOf(test.getUniqueId(), test.getSource())
                .filter(method -> TestMethods.isDuplicate(test.getUniqueId(), method))
                .isPresent();
        return duplicate ? FilterResult.excluded(REASON) : FilterResult.included(null);
    }
}
