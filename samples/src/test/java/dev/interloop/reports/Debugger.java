package dev.interloop.reports;

import com.sun.jdi.Bootstrap;
import com.sun.jdi.Method;
import com.sun.jdi.ObjectReference;
import com.sun.jdi.StringReference;
import com.sun.jdi.ThreadReference;
import com.sun.jdi.Value;
import com.sun.jdi.VirtualMachine;
import com.sun.jdi.connect.Connector;
import com.sun.jdi.connect.IllegalConnectorArgumentsException;
import com.sun.jdi.connect.ListeningConnector;
import com.sun.jdi.event.BreakpointEvent;
import com.sun.jdi.event.ClassPrepareEvent;
import com.sun.jdi.event.Event;
import com.sun.jdi.event.EventSet;
import com.sun.jdi.event.VMDisconnectEvent;
import com.sun.jdi.request.BreakpointRequest;
import com.sun.jdi.request.ClassPrepareRequest;
import com.sun.jdi.request.EventRequest;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** Does to a JVM what an IDE's debugger does: stops one thread at a breakpoint, waits, and renders {@code this}. */
final class Debugger implements AutoCloseable {
    /** Longer than the watchdog waits for a thread that has really blocked. */
    private static final long PAUSE_MILLIS = 2_600;

    private final ListeningConnector connector = Bootstrap.virtualMachineManager().listeningConnectors().stream()
            .filter(each -> each.transport().name().equals("dt_socket"))
            .findFirst()
            .orElseThrow();
    private final Map<String, Connector.Argument> arguments = connector.defaultArguments();
    private final String address;

    Debugger() throws IOException, IllegalConnectorArgumentsException {
        Objects.requireNonNull(arguments.get("localAddress")).setValue("127.0.0.1");
        Objects.requireNonNull(arguments.get("timeout")).setValue("120000");
        address = connector.startListening(arguments);
    }

    String option() {
        return "-agentlib:jdwp=transport=dt_socket,suspend=y,address=127.0.0.1"
                + address.substring(address.lastIndexOf(':'));
    }

    /** Runs the JVM to its end, and returns what {@code toString} said at each call of a method. */
    List<String> describeThisAtEachCall(Class<?> type, String method) throws Exception {
        VirtualMachine jvm = connector.accept(arguments);
        ClassPrepareRequest loading = jvm.eventRequestManager().createClassPrepareRequest();
        loading.addClassFilter(type.getName());
        loading.enable();
        List<String> descriptions = new ArrayList<>();
        boolean armed = false;
        while (true) {
            EventSet events = jvm.eventQueue().remove();
            for (Event event : events) {
                if (event instanceof VMDisconnectEvent) return descriptions;
                if (event instanceof ClassPrepareEvent loaded && !armed) {
                    armed = true;
                    BreakpointRequest stop = jvm.eventRequestManager()
                            .createBreakpointRequest(loaded.referenceType()
                                    .methodsByName(method)
                                    .get(0)
                                    .allLineLocations()
                                    .get(0));
                    stop.setSuspendPolicy(EventRequest.SUSPEND_EVENT_THREAD);
                    stop.enable();
                } else if (event instanceof BreakpointEvent stopped) {
                    if (descriptions.isEmpty()) Thread.sleep(PAUSE_MILLIS);
                    descriptions.add(describeThis(stopped.thread()));
                }
            }
            events.resume();
        }
    }

    private static String describeThis(ThreadReference thread) throws Exception {
        ObjectReference self = thread.frame(0).thisObject();
        Method toString = self.referenceType().methodsByName("toString").get(0);
        Value text = self.invokeMethod(thread, toString, List.of(), ObjectReference.INVOKE_SINGLE_THREADED);
        return ((StringReference) text).value();
    }

    @Override
    public void close() throws IOException, IllegalConnectorArgumentsException {
        connector.stopListening(arguments);
    }
}
