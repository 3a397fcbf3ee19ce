package dev.interloop.engine.report.races;

import dev.interloop.agent.rewrite.Scope;
import dev.interloop.agent.rewrite.Site;
import dev.interloop.agent.rewrite.Sites;
import java.util.Arrays;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The JDK's plain accesses that race by design. They count as volatile, since fences and finals make them safe. */
final class Benign {
    private static final String[] CLASSES = {
        "java/util/concurrent/",
        "java/util/stream/",
        "java/util/Hashtable$Enumerator",
        "java/util/Vector$",
        "java/io/Piped",
        // Formats share one position, to which they write what nobody reads.
        "java/text/FieldPosition",
    };

    /** Where objects cache their views and hashes. A static field of the JDK is always some such cache. */
    private static final Set<String> CACHES = Set.of(
            "keySet",
            "keySetView",
            "values",
            "entrySet",
            "entrySetView",
            "navigableKeySet",
            "navigableKeySetView",
            "descendingKeySet",
            "descendingMap",
            "descendingMapView",
            "hashCode",
            "lastZoneIndex");

    private static final byte UNKNOWN = 0;
    private static final byte YES = 1;
    private static final byte NO = 2;

    private byte[] answers = new byte[0];

    boolean includes(int siteId) {
        if (siteId >= answers.length) answers = Arrays.copyOf(answers, 2 * siteId + 1);
        if (answers[siteId] == UNKNOWN) answers[siteId] = decide(Sites.find(siteId)) ? YES : NO;
        return answers[siteId] == YES;
    }

    private static boolean decide(@Nullable Site site) {
        if (site == null || !site.holder.jdk) return false;
        return Scope.startsWithAny(site.holder.name, CLASSES)
                || (site.field != null && (site.field.isStatic() || CACHES.contains(site.field.name())));
    }
}
