package dev.interloop.agent.rewrite;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;

/**
 * The JDK's methods that are atomic and unrecorded: loading, linking, reflection, and look-ups in caches that
 * the whole JVM shares. They do more the first time than later, and undoing their writes would corrupt them.
 */
final class MutedMethods {
    private static final String[] ALL = {""};
    private static final Map<String, String[]> PREFIXES = new HashMap<>();

    /**
     * Services that keep their own state in collections, often under a monitor. No task may pause while it really
     * holds one, so each of their methods that locks, or that uses a collection, is muted.
     */
    private static final String[] SERVICES = {
        "com/sun/beans/",
        "com/sun/jmx/mbeanserver/Introspector",
        "com/sun/jmx/mbeanserver/MBeanIntrospector",
        "com/sun/jmx/mbeanserver/MXBean",
        "com/sun/jmx/mbeanserver/DefaultMXBeanMappingFactory",
        "java/beans/Introspector",
        "java/beans/ThreadGroupContext",
        "java/io/FileCleanable",
        "java/io/FileDescriptor",
        "java/lang/management/",
        "java/net/InetAddress",
        "java/security/Key",
        "java/security/Provider",
        "java/security/Security",
        "java/security/Signature",
        "java/util/logging/Level$",
        "java/util/prefs/",
        "java/util/zip/ZipFile",
        "javax/crypto/Cipher",
        "javax/crypto/JceSecurity",
        "javax/crypto/Key",
        "javax/crypto/Mac",
        "javax/crypto/SecretKeyFactory",
        "jdk/internal/logger/",
        "jdk/nio/zipfs/",
        "sun/management/",
        "sun/net/www/MessageHeader",
        "sun/net/www/Mime",
        "sun/net/www/protocol/file/",
        "sun/net/www/protocol/jar/",
        "sun/nio/ch/FileLockTable",
        "sun/nio/fs/UnixDirectoryStream",
        "sun/security/",
        "sun/util/locale/provider/LocaleServiceProviderPool",
        "sun/util/logging/",
    };

    static {
        mute("java/lang/ClassLoader", "loadClass", "getResource", "defineClass", "findNative", "definePackage");
        mute("java/lang/ClassLoader", "addClass", "desiredAssertionStatus");
        mute("java/lang/Class", "forName", "getDeclared", "getMethod", "getField", "getConstructor", "getResource");
        mute("java/lang/Class", "annotationData", "enumConstantDirectory", "getEnumConstantsShared", "getGeneric");
        mute("java/lang/Class", "getTypeParameters", "getRecordComponents", "getEnclosing", "getPackage");
        mute("java/lang/Runtime", "load");
        mute("java/lang/ClassValue", "get", "remove");
        mute("java/lang/Module", "implIsExportedOrOpen", "canRead", "implAdd");
        mute("java/lang/Throwable", "printStackTrace", "getOurStackTrace", "addSuppressed", "getSuppressed");
        mute("java/lang/ThreadLocal", "nextHashCode");
        mute("java/lang/ApplicationShutdownHooks", "add", "remove");
        mute("java/lang/ref/Cleaner", "create");
        mute("java/lang/ref/ReferenceQueue", "poll", "enqueue");
        mute("java/lang/invoke/MethodHandleNatives", "link", "findMethodHandleType");
        mute("java/lang/invoke/MethodHandle", "asType", "asSpreader", "asCollector", "asVarargs", "bindTo");
        mute("java/lang/invoke/MethodHandle", "customize", "updateForm");
        mute("java/lang/invoke/MethodHandleImpl$AsVarargsCollector", "asType");
        mute("java/lang/invoke/MethodHandles", ALL);
        mute("java/lang/invoke/MethodHandleProxies", "asInterfaceInstance");
        mute("java/lang/invoke/ClassSpecializer", "findSpecies");
        mute("java/lang/invoke/MethodType", "makeImpl", "invokers");
        mute("java/lang/invoke/Invokers", "spreadInvoker", "varHandleMethodInvoker");
        mute("java/lang/invoke/LambdaForm", "prepare", "compileToBytecode");
        mute("java/lang/invoke/VarHandle", "getMethodHandleUncached", "toMethodHandle");
        mute("java/lang/invoke/VarForm", "resolveMemberName");
        mute("java/lang/invoke/MethodHandles$Lookup", "find", "unreflect", "define");
        mute("java/lang/invoke/LambdaMetafactory", ALL);
        mute("java/lang/reflect/Proxy", "getProxyConstructor");
        mute("java/lang/reflect/Executable", "declaredAnnotations", "sharedGetParameterAnnotations", "getGeneric");
        mute("java/lang/reflect/Parameter", "declaredAnnotations");
        mute("java/lang/reflect/Field", "declaredAnnotations", "acquire", "getGenericType");
        mute("java/lang/reflect/Method", "acquire", "getGenericReturnType");
        mute("java/lang/reflect/Constructor", "acquire");
        mute("jdk/internal/reflect/MethodAccessorGenerator", "generate");
        mute("jdk/internal/vm/SharedThreadContainer", "create", "close");
        mute("jdk/internal/ref/CleanerImpl$PhantomCleanableRef", "performCleanup");
        mute("java/lang/reflect/Field", "get", "set");
        mute("java/io/ObjectStreamClass", "lookup", "getClassDataLayout", "getReflector", "getSerialVersionUID");
        mute("java/net/URL", "getURLStreamHandler");
        mute("java/util/jar/JarFile", "getManifest", "getInputStream", "getEntry", "getJarEntry");
        mute("java/io/ObjectStreamClass$RecordSupport", "deserializationCtr");
        mute("java/io/DeleteOnExitHook", ALL);
        mute("java/math/BigDecimal", "expandBigIntegerTenPowers");
        mute("java/net/URLClassLoader", "close", "getResourceAsStream");
        mute("java/nio/file/spi/FileSystemProvider", "installedProviders");
        mute("java/time/format/DateTimeFormatterBuilder$ZoneIdPrinterParser", "getTree");
        mute("java/time/format/DateTimeFormatterBuilder$ZoneTextPrinterParser", "getTree", "getDisplayName");
        mute("java/util/Currency", "getInstance", "getAvailableCurrencies");
        mute("java/nio/Bits", "reserveMemory", "unreserveMemory");
        mute("java/nio/charset/Charset", "lookup", "availableCharsets", "defaultCharset");

        mute("java/security/SecureRandom", "get", "generateSeed", "setSeed");
        mute("java/nio/file/Files", "copy", "create", "delete", "exists", "get", "is", "move", "new", "read", "write");
        mute("java/io/File", "createTempFile");
        mute("sun/nio/ch/FileChannelImpl", "open", "read", "write", "implCloseChannel", "force", "truncate");

        mute("java/time/ZoneOffset", "of");
        mute("java/time/zone/ZoneRules", "findTransitionArray");
        mute("java/time/zone/ZoneRulesProvider", ALL);
        mute("java/time/format/DateTimeTextProvider", "findStore");
        mute("java/time/format/DecimalStyle", "of");

        mute("java/util/Formatter", "getDecimalFormatSymbols");
        mute("java/util/Locale", "getInstance", "getDefault", "forLanguageTag", "toLanguageTag");
        mute("java/util/ResourceBundle", "getBundle", "getObject", "containsKey", "keySet");
        mute("java/util/ServiceLoader", ALL);
        mute("java/util/ServiceLoader$2", ALL);
        mute("java/util/ServiceLoader$3", ALL);
        mute("java/util/TimeZone", "getTimeZone", "getDefault", "getDisplayName", "toZoneId");
        mute("java/util/Calendar", "setWeekCountData");
        mute("java/util/logging/Logger", "getLogger", "getAnonymousLogger", "getGlobal", "setLevel", "doSetParent");
        mute("java/util/logging/Logger", "findResourceBundle", "setupResourceInfo", "setResourceBundle");
        mute("java/util/logging/LogRecord", "<init>", "inferCaller");
        mute("java/util/logging/Level", "parse", "findLevel", "getLocalized");
        mute("java/util/logging/FileHandler", ALL);
        mute("java/util/logging/LogManager", ALL);
        mute("java/text/DecimalFormatSymbols", "initialize");
        mute("java/text/DateFormatSymbols", "initializeData");
        // Libraries keep the classes that they generate in it, as AssertJ does for soft assertions.
        mute("net/bytebuddy/TypeCache", ALL);
        mute("net/bytebuddy/TypeCache$WithInlineExpunction", ALL);
        mute("sun/util/calendar/CalendarSystem", ALL);
        mute("sun/util/locale/BaseLocale", "getInstance");
        mute("sun/util/locale/provider/CalendarDataUtility", ALL);
        mute("sun/util/locale/provider/JRELocaleProviderAdapter", ALL);
        mute("sun/util/locale/provider/LocaleProviderAdapter", ALL);
        mute("sun/util/locale/provider/LocaleResources", ALL);
        mute("sun/util/locale/provider/TimeZoneNameUtility", ALL);
    }

    private MutedMethods() {}

    private static void mute(String owner, String... prefixes) {
        List<String> all = new ArrayList<>(List.of(PREFIXES.getOrDefault(owner, new String[0])));
        all.addAll(List.of(prefixes));
        PREFIXES.put(owner, all.toArray(new String[0]));
    }

    static boolean anyIn(String owner) {
        return PREFIXES.containsKey(owner) || Scope.startsWithAny(owner, SERVICES);
    }

    static boolean includes(String owner, MethodNode method) {
        if (method.name.equals("<init>"))
            return List.of(PREFIXES.getOrDefault(owner, ALL)).contains("<init>");
        if (method.name.equals("<clinit>") || method.name.equals("$jacocoInit")) return true;
        if (method.name.equals("loadClass") && method.desc.equals("(Ljava/lang/String;)Ljava/lang/Class;")) return true;
        String[] prefixes = PREFIXES.get(owner);
        if (prefixes != null && Scope.startsWithAny(method.name, prefixes)) return true;
        return Scope.startsWithAny(owner, SERVICES) && mayReachHooks(method);
    }

    private static boolean mayReachHooks(MethodNode method) {
        for (AbstractInsnNode instruction : method.instructions) {
            if (instruction.getOpcode() == Opcodes.MONITORENTER) return true;
            if (instruction instanceof MethodInsnNode call && Scope.isHooked(call.owner, null)) return true;
        }
        return (method.access & Opcodes.ACC_SYNCHRONIZED) != 0;
    }
}
